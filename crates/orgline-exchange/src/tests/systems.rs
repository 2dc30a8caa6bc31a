//! The headers of each language, and of the products that export staff files.

use super::*;

#[test]
fn each_language_is_read() {
    assert_staff(
        "Personalnummer;Name;Vorname;Stelle;Abteilung;Vorgesetzte/r;Status\n\
         1;Byron;Ada;Director;Research;;Aktiv\n\
         2;Lee;Bo;Agent;Sales;1;Ausgetreten\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "Matricule,Prénom,Nom,Intitulé du poste,Département,Matricule du responsable,Date de sortie\n\
         1,Ada,Byron,Director,Research,,\n\
         2,Bo,Lee,Agent,Sales,1,15 mars 2023\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "Código de empleado;Nombre;Apellido paterno;Apellido materno;Puesto;Área;Jefe inmediato;Estado\n\
         1;Ana;Ruiz;de la Cruz;Directora;Ventas;;Activo\n\
         2;Luis;Mora;;Agente;Ventas;Ana Ruiz de la Cruz;Baja\n",
        &[
            "1: Ana Ruiz de la Cruz @ Ventas (Directora)",
            "2: Luis Mora @ Ventas (Agente) ^ Ana Ruiz de la Cruz (disabled)",
        ],
    );
    assert_staff(
        "MATRICULA,Nome,Cargo,Setor,gestor_id,Situação\n\
         1,Ada Byron,Director,Research,,Férias\n\
         2,Bo Lee,Agent,Sales,1,Desligado\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "社員ID,姓,名,所属課,役職,上長社員番号,退職日\n\
         1,架空,花子,営業一課,部長,,令和9年3月15日\n\
         2,架空,花子,営業二課,,1,24/03/31\n",
        &["1: 架空花子 @ 営業一課 (部長)", "2: 架空花子 @ 営業二課 ^ 架空花子 (disabled)"],
    );
    assert_staff(
        "工号,姓名,部门,直属上级,员工状态\n\
         1,林小雨,研发部,,试用期\n\
         2,周大海,研发部,林小雨,已离职\n",
        &["1: 林小雨 @ 研发部", "2: 周大海 @ 研发部 ^ 林小雨 (disabled)"],
    );
}

#[test]
fn units_are_read_in_each_language() {
    for header in [
        "Abteilungsnummer,Bezeichnung,Übergeordnete Abteilung",
        "ID département,Nom du département,Département parent",
        "id_departamento,nombre,id_padre",
        "Código,Nome do setor,Setor pai",
        "組織コード,組織名,親組織コード",
    ] {
        assert_eq!(Directory::of(format!("{header}\n2,B,1\n1,A,\n"), "").units(), ["A", "A > B"], "{header}");
    }
}

#[test]
fn microsofts_and_googles_exports_are_read() {
    assert_staff(
        "version:v1.0\n\
         Name [displayName] Required,User name [userPrincipalName] Required,Block sign in (Yes/No) [accountEnabled] Required\n\
         Example: Chris Green,chris@example.com,No\n\
         Ada Byron,a@x.example,No\n\
         Bo Lee,b@x.example,Yes\n",
        &["a@x.example: Ada Byron", "b@x.example: Bo Lee (disabled)"],
    );
    assert_staff(
        "Display name,User principal name,Object Id,Title,Department,Block credential\n\
         Ada Byron,a@x.example,1,Director,Research,False\n\
         Bo Lee,b@x.example,2,Agent,Sales,True\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) (disabled)"],
    );
    assert_staff(
        "First Name [Required],Last Name [Required],Email Address [Required],Org Unit Path [Required],Status [READ ONLY],Manager Email,Department\n\
         Ada,Byron,a@x.example,/,Active,,Board\n\
         Bo,Lee,b@x.example,/Sales/East,Suspended,a@x.example,Sales\n",
        &["Ada Byron", "Bo Lee @ Sales > East ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "#TYPE Microsoft.ActiveDirectory.Management.ADUser\n\
         \"DistinguishedName\",\"Enabled\",\"Name\",\"ObjectClass\",\"SamAccountName\",\"Manager\"\n\
         \"CN=Byron\\, Ada,CN=Users,DC=x\",\"True\",\"Byron, Ada\",\"user\",\"ada\",\n\
         \"CN=Bo Lee,OU=East,OU=Sales,DC=x\",\"False\",\"Bo Lee\",\"user\",\"bo\",\"CN=Byron\\, Ada,CN=Users,DC=x\"\n",
        &["ada: Byron, Ada", "bo: Bo Lee @ Sales > East ^ Byron, Ada (disabled)"],
    );
    assert_staff(
        "Unique_ID,Name,Title,Reports_To,Department,Master_Shape\n\
         ID1,Ada Byron,Director,,Research,0\n\
         ID2,Bo Lee,Agent,ID1,Sales,2\n",
        &["ID1: Ada Byron @ Research (Director)", "ID2: Bo Lee @ Sales (Agent) ^ Ada Byron"],
    );
}

#[test]
fn hr_systems_exports_are_read() {
    assert_staff(
        "Worker,Business Title,Supervisory Organization,Worker's Manager,Active Status\n\
         Ada Byron (1),Director,Research (Ada Byron),,Yes\n\
         Bo Lee (2),Agent,Sales (Ada Byron (Inherited)),Ada Byron (1),No\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "Employee ID,Worker,Business Title,Supervisory Organization,Manager\n\
         1,Ada Byron (On Leave),Director,Research (Ada Byron),\n\
         2,Bo Lee (Terminated),Agent,Sales (Bo Lee),Ada Byron (On Leave)\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "Employee #,First Name,Last Name,Job Title,Department,Reporting to,Employment Status\n\
         1,Ada,Byron,Director,Research,,Full-Time\n\
         2,Bo,Lee,Agent,Sales,Ada Byron,Terminated\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "id,name,job_id,department_id,parent_id/id,active\n\
         1,Ada Byron,Director,Research,,True\n\
         2,Bo Lee,Agent,Sales,1,False\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
    assert_staff(
        "STATUS,USERID,FIRSTNAME,LASTNAME,MANAGER,DEPARTMENT,TITLE\n\
         Status,User ID,First Name,Last Name,Manager,Department,Title\n\
         active,1,Ada,Byron,NO_MANAGER,Research,Director\n\
         inactive,2,Bo,Lee,1,Sales,Agent\n",
        &["1: Ada Byron @ Research (Director)", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"],
    );
}

#[test]
fn dingtalks_wecoms_and_feishus_exports_are_read() {
    assert_staff(
        "员工UserID,姓名,部门,是否此部门主管(是/否)\n\
         u1,林小雨,研发部-工具组,是\n\
         u2,周大海,\"研发部-工具组,市场部\",\"否,是\"\n",
        &["u1: 林小雨 @ 研发部 > 工具组*", "u2: 周大海 @ 研发部 > 工具组 @ 市场部*"],
    );
    assert_staff(
        "姓名,账号,部门,激活状态,禁用状态\n\
         林小雨,lin,示例/研发部；示例/市场部,未激活,\n\
         周大海,zhou,示例/研发部,已激活,已禁用\n",
        &["lin: 林小雨 @ 示例 > 研发部 @ 示例 > 市场部", "zhou: 周大海 @ 示例 > 研发部 (disabled)"],
    );
    assert_staff(
        "用户 ID,姓名,联系手机,部门,直属上级,账号状态\n\
         u1,林小雨,+8613800000001,示例/研发部,,正常\n\
         u2,周大海,+8613800000002,示例/研发部,+8613800000001,已暂停\n",
        &["u1: 林小雨 @ 示例 > 研发部", "u2: 周大海 @ 示例 > 研发部 ^ 林小雨 (disabled)"],
    );
}

#[test]
fn odoos_people_go_in_its_departments() {
    let directory = Directory::of("id,name\nd1,Research\n", "");
    directory.load("id,name,work_email,department_id/id\ne1,Ada Byron,a@x.example,d1\n", "");
    assert_eq!(directory.staff(), ["e1: Ada Byron @ Research"]);
}

#[test]
fn csvde_lists_entries_of_every_class() {
    let file = r#"DN,objectClass,ou,name,sAMAccountName,userAccountControl,manager,member
"DC=x",domainDNS,,x,,,,
"OU=Research,DC=x",organizationalUnit,Research,Research,,,,
"OU=Empty,OU=Research,DC=x",organizationalUnit,Empty,Empty,,,,
"CN=Byron\\, Ada,OU=Research,DC=x",user,,"Byron, Ada",ada,66048,,
"CN=Zoe,OU=Research,DC=x",user,,X'5a6fc3ab',zoe,514,"CN=Byron\\, Ada,OU=Research,DC=x",
"CN=Payroll,OU=Research,DC=x",group,,Payroll,Payroll,,,"CN=Zoe,OU=Research,DC=x;CN=PC1,OU=Research,DC=x"
"CN=PC1,OU=Research,DC=x",computer,,PC1,PC1$,4096,,
"#;
    let directory = Directory::new();
    assert_notes(&directory.load(file, ""), "passed over: 1");
    assert_eq!(directory.staff(), ["ada: Byron, Ada @ Research", "zoe: Zoë @ Research ^ Byron, Ada (disabled)"]);
    assert_eq!(directory.units(), ["Research", "Research > Empty"]);
    assert_eq!(directory.groups(), ["Payroll: Zoë"]);
}

#[test]
fn ruoyi_numbers_its_statuses_the_other_way() {
    let file = r#"{"code":200,"data":[{"deptId":100,"parentId":0,"deptName":"示例","status":"0","delFlag":"0"},
        {"deptId":101,"parentId":100,"deptName":"研发部","status":"1","delFlag":"0"}]}"#;
    let directory = Directory::of(file, "");
    assert_eq!(directory.units(), ["示例", "示例 > 研发部"]);
    assert_eq!(directory.disabled(NodeType::Unit), ["研发部"]);
}
